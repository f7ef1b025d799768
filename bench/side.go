package main

import (
	"io"
	"io/fs"
	"path/filepath"
)

// side is a database under test. Each does the same work in its own best way.
type side interface {
	io.Closer
	importLines(path string) error
	load(id string) (body []byte, err error)
	put(id string, body []byte) error
	// ask calls each with the JSON of every row. A document may have its @metadata last.
	ask(q question, each func(row []byte), args ...any) error
	buildIndex(kind indexKind) error
	dropIndex(kind indexKind) error
	patch(p change) error
	// settle puts away what is on disk only for the moment.
	settle() error
}

// question is one query in both languages. Its arguments are $a, $b and so on, or ?.
type question struct {
	corvid, sqlite string
	// indexed says whether it is meant to use one.
	indexed bool
}

type indexKind int

const (
	valueIndex indexKind = iota
	textIndex
)

// change is one patch of every order: commands or a script, and SQL.
type change struct{ commands, script, sqlite string }

var (
	filterQuestion = question{
		corvid: `Orders.Where(o => o.ShipTo.Country == $a && o.Freight > $b)`,
		sqlite: `SELECT json(body) FROM orders WHERE body->>'$.ShipTo.Country' = ? AND body->>'$.Freight' > ?`,
	}
	groupQuestion = question{
		corvid: `Orders.GroupBy(o => o.ShipTo.Country).Select(g => new { g.Key, Cents = g.Sum(o => o.Freight) * 100 }).OrderBy(r => r.Key)`,
		sqlite: `SELECT json_object('Key', k, 'Cents', CAST(round(s * 100) AS INTEGER))
			FROM (SELECT body->>'$.ShipTo.Country' k, sum(body->>'$.Freight') s FROM orders GROUP BY 1) ORDER BY k COLLATE NOCASE`,
	}
	topQuestion = question{
		corvid: `Orders.OrderByDescending(o => o.Freight).Take(25)`,
		sqlite: `SELECT json(body) FROM orders WHERE rowid IN (SELECT rowid FROM orders ORDER BY body->>'$.Freight' DESC, rowid LIMIT 25)
			ORDER BY body->>'$.Freight' DESC, rowid`,
	}
	equalQuestion = question{
		corvid:  `from index 'Values' where Company = $a limit 25`,
		sqlite:  `SELECT json(body) FROM orders WHERE body->>'$.Company' = ? LIMIT 25`,
		indexed: true,
	}
	rangeQuestion = question{
		corvid:  `from index 'Values' where OrderedAt >= $a order by OrderedAt limit 25`,
		sqlite:  `SELECT json(body) FROM orders WHERE body->>'$.OrderedAt' >= ? ORDER BY body->>'$.OrderedAt' LIMIT 25`,
		indexed: true,
	}
	orderQuestion = question{
		corvid:  `from index 'Values' order by Freight limit 25`,
		sqlite:  `SELECT json(body) FROM orders ORDER BY body->>'$.Freight' LIMIT 25`,
		indexed: true,
	}
	searchQuestion = question{
		corvid: `from index 'Text' where search(Notes, $a) limit 25`,
		sqlite: `SELECT json(body) FROM (SELECT rowid found, rank FROM words WHERE words MATCH ? ORDER BY rank LIMIT 25)
			JOIN orders ON orders.rowid = found ORDER BY rank`,
		indexed: true,
	}
	matchesQuestion = question{
		corvid:  `Index("Text").Search(o => o.Notes, $a).Count()`,
		sqlite:  `SELECT count(*) FROM words WHERE words MATCH ?`,
		indexed: true,
	}
	// The patches are checked by what they leave.
	patchedQuestion = question{
		corvid: `Orders.Where(o => o.Archived).Sum(o => o.Visits ?? 1)`,
		sqlite: `SELECT sum(coalesce(body->>'$.Visits', 1)) FROM orders WHERE body->>'$.Archived'`,
	}

	archiveSQL    = `UPDATE orders SET body = jsonb_set(body, '$.Archived', jsonb('true'))`
	commandChange = change{commands: `[{"Type":"Set","Name":"Archived","Value":true}]`, sqlite: archiveSQL}
	scriptChange  = change{
		script: `this.Visits = this.Freight > 500 ? 3 : 2`,
		sqlite: `UPDATE orders SET body = jsonb_set(body, '$.Visits', iif(body->>'$.Freight' > 500, 3, 2))`,
	}
)

// diskSize adds up the files in a folder.
func diskSize(dir string) (size int64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	return size, err
}
