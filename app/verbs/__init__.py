"""What each verb does with a job. The command line and `write_report` both run these."""
