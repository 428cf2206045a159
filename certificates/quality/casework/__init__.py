"""A nonconformity's pages and API, which gather its impact, its doubts and its amendments."""
