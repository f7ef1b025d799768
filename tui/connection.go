package tui

// LocalConnection is the name of the connection to the local data folder.
const LocalConnection = "local"

// Connection is a place where databases live: a server or the local data folder.
type Connection struct {
	// Name is a profile's name, a URL, or [LocalConnection].
	Name string
	// Detail is the URL or the folder.
	Detail string
	// Color is empty, one of red, green, yellow, blue, magenta and cyan, or "#rrggbb".
	Color string
	// Database is the one to open, if the profile names one.
	Database string
}

// ConnectRequest is what [Options.Connect] is asked to open.
type ConnectRequest struct {
	// Name is that of one of [Options.Connections], or a URL that the user typed.
	Name string
	// APIKey is set only if the user typed it after [api.ErrDenied].
	APIKey string
	// Password is that of a PFX file, set only if the user typed it after [api.ErrPassphrase].
	Password string
}
