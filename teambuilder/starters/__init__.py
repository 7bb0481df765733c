"""Teams that students start themselves, until they are published."""
