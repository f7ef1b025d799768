package main

import (
	"bufio"
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	_ "github.com/mattn/go-sqlite3"
)

type sqliteSide struct {
	*sql.DB
	mu       sync.Mutex
	prepared map[string]*sql.Stmt
}

const sqliteSetUp = `
PRAGMA page_size = 16384;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = FULL;
PRAGMA mmap_size = 17179869184;
PRAGMA cache_size = -262144;
PRAGMA temp_store = MEMORY;
PRAGMA threads = %d;
CREATE TABLE orders (id TEXT NOT NULL UNIQUE COLLATE NOCASE, body BLOB NOT NULL);`

func openSQLite(dir string) (side, error) {
	db, err := sql.Open("sqlite3", "file:"+filepath.Join(dir, "orders.db")+"?_mutex=no")
	if err != nil {
		return nil, err
	}
	// Writers that queue for one connection do better than writers that poll for the lock.
	db.SetMaxOpenConns(1)
	if _, err := db.Exec(fmt.Sprintf(sqliteSetUp, runtime.NumCPU())); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &sqliteSide{DB: db, prepared: map[string]*sql.Stmt{}}, nil
}

func (s *sqliteSide) statement(text string) (statement *sql.Stmt, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.prepared[text] == nil {
		s.prepared[text], err = s.Prepare(text)
	}
	return s.prepared[text], err
}

func (s *sqliteSide) exec(text string, args ...any) error {
	statement, err := s.statement(text)
	if err == nil {
		_, err = statement.Exec(args...)
	}
	return err
}

const insertSQL = `INSERT INTO orders VALUES (?, jsonb(?))`

// importLines knows where the generator puts the metadata, which spares SQLite the search.
func (s *sqliteSide) importLines(path string) error {
	const perTransaction = 20_000
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer io.Closer(file).Close()
	lines, metadata := bufio.NewScanner(bufio.NewReaderSize(file, 1<<20)), []byte(`,"@metadata":{"@id":"`)
	err = s.exec("BEGIN")
	for n := 1; err == nil && lines.Scan(); n++ {
		body, rest, _ := bytes.Cut(lines.Bytes(), metadata)
		id, _, _ := bytes.Cut(rest, []byte(`"`))
		if err = s.exec(insertSQL, string(id), string(append(body, '}'))); err == nil && n%perTransaction == 0 {
			_, err = s.Exec("COMMIT; BEGIN")
		}
	}
	return errors.Join(err, lines.Err(), s.exec("COMMIT"))
}

func (s *sqliteSide) load(id string) (body []byte, err error) {
	statement, err := s.statement(`SELECT json(body) FROM orders WHERE id = ?`)
	if err == nil {
		err = statement.QueryRow(id).Scan(&body)
	}
	return body, err
}

func (s *sqliteSide) put(id string, body []byte) error { return s.exec(insertSQL, id, string(body)) }

func (s *sqliteSide) ask(q question, each func([]byte), args ...any) error {
	statement, err := s.statement(q.sqlite)
	if err != nil {
		return err
	}
	rows, err := statement.Query(args...)
	if err != nil {
		return err
	}
	for row := sql.RawBytes(nil); err == nil && rows.Next(); each(row) {
		err = rows.Scan(&row)
	}
	return errors.Join(err, rows.Err(), rows.Close())
}

func (s *sqliteSide) buildIndex(kind indexKind) (err error) {
	if kind == valueIndex {
		_, err = s.Exec(`BEGIN;
			CREATE INDEX by_company ON orders (body->>'$.Company');
			CREATE INDEX by_date ON orders (body->>'$.OrderedAt');
			CREATE INDEX by_freight ON orders (body->>'$.Freight');
			COMMIT`)
		return err
	}
	if _, err = s.Exec(`CREATE VIRTUAL TABLE words USING fts5 (notes, content='', contentless_delete=1)`); err != nil {
		return fmt.Errorf("%w (FTS5 needs -tags sqlite_fts5)", err)
	}
	return s.exec(`INSERT INTO words (rowid, notes) SELECT rowid, body->>'$.Notes' FROM orders`)
}

func (s *sqliteSide) dropIndex(kind indexKind) error {
	_, err := s.Exec(map[indexKind]string{
		valueIndex: `DROP INDEX IF EXISTS by_company; DROP INDEX IF EXISTS by_date; DROP INDEX IF EXISTS by_freight`,
		textIndex:  `DROP TABLE IF EXISTS words`,
	}[kind])
	return err
}

func (s *sqliteSide) patch(p change) error { return s.exec(p.sqlite) }

func (s *sqliteSide) settle() error {
	_, err := s.Exec(`PRAGMA wal_checkpoint(TRUNCATE)`)
	return err
}
