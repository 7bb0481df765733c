"""Each role's home page, the pages of projects, and the pages for students."""
