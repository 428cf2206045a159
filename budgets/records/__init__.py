"""Revisions and calculations: a calculation names its revision, and an approval takes its calculation."""
