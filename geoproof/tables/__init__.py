"""Tables of points as people save them: one streaming reader (`reader`), and the CSV writer (`writer`)."""
