"""From a table that was read to a result: p-values, directions, decisions and statuses."""
