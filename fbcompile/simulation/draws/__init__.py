"""What is assumed of the test statistics, and their draws."""
