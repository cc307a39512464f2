"""Reading the database, one subject a module. `Database` joins the readers into one object.

They use `sqlite3` alone, so that commands that only read start quickly.
"""
