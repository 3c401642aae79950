"""Jobs on DBOS workers. DBOS carries only ids: inputs, status and results are in our own tables."""
