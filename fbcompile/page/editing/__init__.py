"""Change a strategy's text through forms. Nothing here knows of the browser."""
