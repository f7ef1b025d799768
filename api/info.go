package api

// BackendInfo says where a backend's data is and what may be done with it.
type BackendInfo struct {
	// Kind is a word or two for people: "embedded", "in memory", "attached", "RavenDB 6.2".
	Kind string
	// Location is the data folder or the server's address, if there is one.
	Location string
	// StandsInFor is the first of several nodes, while it is down and Location is another.
	StandsInFor string
	ReadOnly    bool
	// Serving is the URL on which the process that holds a data folder listens, if it is another and does.
	Serving string
	// Remote says that the folders of backups are the server's, and not this machine's.
	Remote bool
	// Lacks gives the reason for each feature that the backend is without.
	Lacks map[Feature]string
}

// Feature is something that a server may lack. Using it then fails with [ErrUnavailable].
type Feature string

// The features that only a Corvid node is sure to have.
const (
	// FeatureUndo is all of [Undoer], and [Patcher.ResumePatch].
	FeatureUndo Feature = "undo"
	// FeatureRetention is [Historian.PurgeHistory] and the bounds on history.
	FeatureRetention    Feature = "retention"
	FeatureMigrations   Feature = "migrations"
	FeatureTransformers Feature = "transformers"
	// FeatureIndexTest is [Indexer.TestIndex].
	FeatureIndexTest Feature = "index test"
	// FeatureTextFilter is [Filter.Contains].
	FeatureTextFilter Feature = "text filter"
	// FeatureReplication is all of [Replicator] but Peers, and FeatureConflicts all of [Resolver].
	FeatureReplication Feature = "replication"
	FeatureConflicts   Feature = "conflicts"
	// FeatureReviews is [ConflictsRequest.Review] and [Resolution.Accept].
	FeatureReviews Feature = "reviews"
	// FeatureMerge is [PolicyMerge], [Resolution.Merge] and [Conflict.Ancestor].
	FeatureMerge Feature = "merge"
	// FeatureBackups is all of [Backupper] and [Restorer].
	FeatureBackups Feature = "backups"
	// FeatureLog is [Backend.Log].
	FeatureLog Feature = "log"
	// FeatureCheck is [Checker].
	FeatureCheck Feature = "check"
	// FeatureChangeLog is [Lister.ListSince].
	FeatureChangeLog Feature = "change log"
	// FeatureFullLINQ is the LINQ that RQL cannot express.
	FeatureFullLINQ Feature = "full LINQ"
	// FeatureExactPatches is a promise, and no method fails for lack of it: a dry run tries every match, a
	// match is checked again when it is written, and the numbers that a patch computes are exact.
	FeatureExactPatches Feature = "exact patches"
)

// Has returns nil, or an [ErrUnavailable] that says why the backend lacks a feature.
func (i BackendInfo) Has(feature Feature) error {
	if reason, lacks := i.Lacks[feature]; lacks {
		return Errorf(ErrUnavailable, "%s", reason)
	}
	return nil
}
