"""What skill teams and squads share: both seat people in groups, subject to sums that must be reached."""
