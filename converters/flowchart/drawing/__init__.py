"""What draw.io and Visio have in common: a page on which nearness and overlap carry meaning.

A reader fills a `Page` (page.py), and to_chart.py makes a `Chart` of it.
"""
