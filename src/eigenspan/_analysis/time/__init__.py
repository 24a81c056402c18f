"""Response in time: to ground records, to loads that follow a table, and to trains."""
