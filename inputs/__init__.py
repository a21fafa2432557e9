"""What the user describes: the member, the settings and the loads."""
