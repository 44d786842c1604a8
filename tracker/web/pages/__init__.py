"""A function for each address. Each asks the API, and gives a page or its JSON twin."""
