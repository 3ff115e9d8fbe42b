"""A run and its reviewer: seeds and decisions fitted to the data of today, and facts for the page."""
