"""Teams for competitions, trading total strength against the gap between students."""
