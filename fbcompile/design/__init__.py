"""The design: a DAG of hypothesis families, and what makes it valid."""
