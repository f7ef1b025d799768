package state

// Preferences are named values that belong to no one database. They lie in the file as the
// drafts of a database without a name or a place.
type Preferences struct{ store *Store }

// NewPreferences returns those of a file. With an empty path they are only in memory.
func NewPreferences(path string) Preferences { return Preferences{New(path, "", "")} }

// Get returns a value, or "".
func (p Preferences) Get(name string) string { return p.store.Get(name).Draft.Text }

// Set changes a value now, and in the file at the next [Preferences.Sync].
func (p Preferences) Set(name, value string) { p.store.SetDraft(name, Item{Text: value}) }

// Sync is as [Store.Sync].
func (p Preferences) Sync() error { return p.store.Sync() }

// LastDatabase names the preference for the database last open in a data folder, or at a URL.
func LastDatabase(location string) string { return "database@" + absolute(location) }
