"""Each role's home page, and the pages for students."""
