"""The ``match`` command: one payment, or a whole statement, against a ledger."""
