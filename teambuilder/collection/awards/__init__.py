"""Awards: the school's lists of levels and grades, reading them from text, and entering them."""
