"""The page that `fbcompile edit` serves. It parses, calls and shows, like the command line."""
