"""The spanrisk service: readers, storage, jobs, the HTTP API and the command line."""
