"""What pages share: lists, forms, downloads and number formats. Knows no model."""
