package index

// NoDocuments lets tests make a worker for keys.
type NoDocuments = noDocuments
