"""The test report that is handed in: one document, as a PDF or as a page."""
