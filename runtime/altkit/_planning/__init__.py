"""What a test is expected to tell, and which test tells most."""
