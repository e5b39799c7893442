"""Keep a model's secrets out of every output, by never letting them into a Process.

A placeholder takes each one's place as the process is assembled, so no exporter has to know.
`texts` recognises secrets, `process` hides a model's, and `stored` those of an older suite.
"""
