"""What any verb needs to run: the scheduler, progress, file names and notebook display."""
