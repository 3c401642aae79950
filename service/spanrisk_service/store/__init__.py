"""Tables and queries. A query takes its session and never commits: the caller owns the transaction."""
