"""One parser for each sort of text. They load no numerical library, so the file readers use them too."""
