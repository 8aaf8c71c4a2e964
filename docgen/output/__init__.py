"""An outline to the bytes of a PDF, HTML or Markdown file."""
