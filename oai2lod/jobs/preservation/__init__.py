"""Looking after what is kept: history, rollback, fixity, backups and bags."""
