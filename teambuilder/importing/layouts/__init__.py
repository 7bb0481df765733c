"""Works out what a file's tables say about students, courses and competitions. Touches no database."""
