"""Tables in text files, as people and their tools save them."""
