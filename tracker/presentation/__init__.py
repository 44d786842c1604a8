"""How answers are put into words and rows. The terminal, the reports and the site share this."""
