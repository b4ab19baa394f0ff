"""The script that needs base R alone: a second program, which shares no method's code with ours."""
