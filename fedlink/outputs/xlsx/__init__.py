"""A copy of the user's XLSX workbook, with fedlink's columns in it.

A library that loads a workbook and saves it again loses charts, pictures and the results of formulas.
So the new cells are put into the XML of their sheet, and all else is copied byte for byte.
Tags are known by their local names, which are the same in Strict workbooks.
"""
