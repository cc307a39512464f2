"""Upgrading a database of an earlier format. `upgrade` says how, and lists the steps."""
