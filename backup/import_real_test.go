package backup_test

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
	"corvid/backup"
)

// realFile finds a file written by RavenDB. Their licences keep them out of the repository.
func realFile(t *testing.T, name string) string {
	t.Helper()
	dir := os.Getenv("CORVID_TEST_DATA")
	if dir == "" {
		t.Skip("CORVID_TEST_DATA does not name a folder of real exports")
	}
	return filepath.Join(dir, name)
}

type counts = map[string]int

func northwind(hiLo int) counts {
	return counts{
		"@hilo": hiLo, "Categories": 8, "Companies": 91, "Employees": 9, "Orders": 830,
		"Products": 77, "Regions": 4, "Shippers": 3, "Suppliers": 29,
	}
}

func TestRealExports(t *testing.T) {
	for name, want := range map[string]struct {
		collections, leftOut               counts
		attachments, revisions, identities int
	}{
		"ravendb/crypto-timeseries-5.2.ravendbdump":         {collections: counts{"MarketSymbols": 1}, leftOut: counts{"indexes": 2, "time series segments": 2272}},
		"ravendb/verity-7.2.ravendbdump":                    {collections: counts{"Companies": 8, "Users": 17}, leftOut: counts{"indexes": 4}},
		"ravendb-agpl/northwind-4.x.ravendbdump":            {collections: northwind(8), leftOut: counts{"indexes": 4}, attachments: 17, revisions: 3815},
		"ravendb-agpl/northwind-4.0-prerelease.ravendbdump": {collections: northwind(8), leftOut: counts{"indexes": 3, "transformers": 1}},
		"ravendb-agpl/northwind-3.5.ravendbdump":            {collections: northwind(8), leftOut: counts{"indexes": 3, "built-in indexes": 1, "transformers": 1}, identities: 1},
		"ravendb-agpl/northwind-2.x.dump":                   {collections: northwind(6), leftOut: counts{"indexes": 3, "built-in indexes": 1}},
		"ravendb-agpl/music-store-2010.raven":               {collections: counts{"Albums": 246, "Genres": 10}, leftOut: counts{"indexes": 4, "built-in indexes": 1}},
		"ravendb-agpl/revisions-3.5.ravendbdump":            {collections: counts{"@empty": 1, "Users": 1}, revisions: 4, identities: 1},
		"ravendb-agpl/js-map-reduce-4.2.ravendbdump": {
			collections: counts{"AddItemToCart": 2, "PayForCart": 2, "RemoveItemFromCart": 1, "ShoppingCarts": 1}, leftOut: counts{"indexes": 1},
		},
		"ravendb-agpl/reduce-output-4.2.ravendbdump":       {collections: counts{"@hilo": 8, "Orders": 830}, leftOut: counts{"indexes": 1}},
		"ravendb-agpl/missing-attachment-4.0.ravendbdump":  {collections: counts{"test": 1}, leftOut: counts{"attachments without content": 1}},
		"ravendb-agpl/attachment-only-4.x.ravendbdump":     {collections: counts{"Employees": 1}, attachments: 1},
		"ravendb-agpl/array-change-vector-4.0.ravendbdump": {collections: counts{"Test": 1}},
		"ravendb-agpl/backup-3.x": {
			collections: counts{"Employees": 9, "@files": 4, "@hilo": 1}, attachments: 4,
			leftOut: counts{"built-in indexes": 2, "replication and backup state documents": 2},
		},
		"ravendb-agpl/backup-4.1":        {collections: counts{"Users": 2}, leftOut: counts{"counters": 500}},
		"couchdb/all_docs.json":          {collections: counts{"AllDocs": 255}, leftOut: counts{"design documents": 2}},
		"couchdb/icmr-testing-view.json": {collections: counts{"IcmrTestingView": 934}},
		"mongodb/restaurants.json":       {collections: counts{"Restaurants": 2548}},
		"mongodb/treasury-yields.json":   {collections: counts{"TreasuryYields": 5193}},
	} {
		t.Run(name, func(t *testing.T) {
			paths := []string{realFile(t, name)}
			if must(os.Stat(paths[0])).IsDir() {
				paths, _, _ = backup.FilesIn(paths[0])
			}
			db, left, revisions, identities := newDB(t), counts{}, 0, 0
			for _, path := range paths {
				report, err := db.try(string(must(os.ReadFile(path))), api.ImportRequest{Name: path})
				if err != nil {
					t.Fatal(err)
				}
				for kind, count := range leftOut(report) {
					left[kind] += count
				}
				revisions, identities = revisions+report.Revisions, identities+report.Identities
			}
			delete(left, "database settings")
			stats := db.stats()
			if !maps.Equal(stats.Collections, want.collections) || !maps.Equal(left, want.leftOut) {
				t.Errorf("stored %v, left out %v", stats.Collections, left)
			}
			if stats.Attachments != want.attachments || revisions != want.revisions || stats.Revisions < revisions || identities != want.identities {
				t.Errorf("%d attachments, %d revisions read and %d stored, %d identities", stats.Attachments, revisions, stats.Revisions, identities)
			}
		})
	}
}

func TestRealSnapshotIsExplained(t *testing.T) {
	file := must(os.ReadFile(realFile(t, "ravendb-agpl/storage-4.1.ravendb-snapshot")))
	if _, err := newDB(t).try(string(file), api.ImportRequest{}); !errors.Is(err, api.ErrInvalid) || !strings.Contains(err.Error(), "RavenDB snapshot") {
		t.Errorf("got %v", err)
	}
}

func TestRealExportCutOff(t *testing.T) {
	file := string(must(os.ReadFile(realFile(t, "ravendb-agpl/northwind-4.x.ravendbdump"))))
	for length := len(file) - 1; length > 0; length -= len(file) / 12 {
		db := newDB(t)
		if report, err := db.try(file[:length], api.ImportRequest{}); !errors.Is(err, api.ErrDamaged) || report.Documents != db.stats().Documents {
			t.Errorf("cut at %d: reported %d, stored %d, %v", length, report.Documents, db.stats().Documents, err)
		}
	}
}
