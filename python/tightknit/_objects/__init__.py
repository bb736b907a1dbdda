"""From the objects of Python and of other libraries to arrays of ids. No such library is imported here."""
