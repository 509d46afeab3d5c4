"""A teacher's tools: editions, the site, the browser edition, progress and the homework."""
