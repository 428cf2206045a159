"""What a document says by its rules, but may not mean. Each question is a warning, and has answers that rewrite it."""
