"""All that is shown to people: values, tables, maps and web pages."""
