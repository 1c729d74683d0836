"""What runs beside a server: the schedule, and files that take long to make."""
