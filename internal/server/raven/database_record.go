package raven

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func topologyOf(node *route.Node) *wire.DatabaseTopology {
	return &wire.DatabaseTopology{Members: []string{node.Tag}, Promotables: []string{}, Rehabs: []string{}, ReplicationFactor: 1}
}

// serveDatabaseRecord answers 404 for an unknown database, which is how clients ask whether one exists.
func serveDatabaseRecord(c *route.Call) error {
	p := paramsOf(c)
	db, err := c.Backend.Database(c.Context(), p.required("name"))
	if err = cmp.Or(p.err, err); errors.Is(err, api.ErrNotFound) {
		return replyEmpty(c, http.StatusNotFound)
	} else if err != nil {
		return err
	}
	rules, err := db.RevisionRules(c.Context())
	if err != nil {
		return err
	}
	policies, policiesErr := db.Policies(c.Context())
	addresses, addressesErr := db.Addresses(c.Context())
	peers, err := db.Peers(c.Context())
	if err = cmp.Or(policiesErr, addressesErr, err); err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.DatabaseRecord{
		ConflictSolverConfig: new(wire.SolverOf(policies)), RavenConnectionStrings: connectionStringsOf(addresses), ExternalReplications: watchersOf(peers),
		DatabaseName: db.Name(), DatabaseState: "Normal", LockMode: "Unlock", Topology: topologyOf(c.Node),
		Settings: map[string]string{}, Revisions: wire.RevisionsConfigurationOf(rules), Etag: topologyEtag,
	})
}

func createDatabase(c *route.Call) error {
	p := paramsOf(c)
	copies := p.number("replicationFactor", 1)
	text, err := route.Decode[json.RawMessage](c)
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	record, err := readNewRecord(text)
	if err != nil {
		return err
	} else if copies > 1 || record.Topology != nil && max(record.Topology.ReplicationFactor, len(record.Topology.Members)) > 1 {
		return wire.Unsupported("a replication factor above 1")
	}
	name := cmp.Or(record.DatabaseName, p.text("name"))
	if err := c.Backend.CreateDatabase(c.Context(), name); err != nil {
		return err
	} else if err := applyRecord(c, name, record); err != nil {
		return errors.Join(err, c.Backend.DeleteDatabase(context.WithoutCancel(c.Context()), name))
	}
	return route.Reply(c, http.StatusCreated, wire.DatabaseCreated{
		RaftCommandIndex: raftIndex, Name: name, Topology: topologyOf(c.Node), NodesAddedTo: []string{c.BaseURL()},
	})
}

func applyRecord(c *route.Call, name string, record wire.DatabaseRecord) error {
	db, err := c.Backend.Database(c.Context(), name)
	if err != nil {
		return err
	}
	// RavenDB's applications expect never to meet a conflict.
	solver := cmp.Or(record.ConflictSolverConfig, &wire.ConflictSolver{})
	if err := applySolver(c.Context(), db, *solver); err != nil || record.Revisions == nil {
		return err
	}
	rules, err := record.Revisions.Rules()
	if err != nil {
		return err
	}
	return db.SetRevisionRules(c.Context(), rules)
}

// readNewRecord refuses a record that asks for what the database would not do, such as encryption.
// Settings tune RavenDB's own storage and indexing, and are passed over.
func readNewRecord(text json.RawMessage) (record wire.DatabaseRecord, err error) {
	if len(text) == 0 {
		return record, nil
	}
	var parts wire.DatabaseRecordParts
	if err := cmp.Or(json.Unmarshal(text, &record), json.Unmarshal(text, &parts)); err != nil {
		return record, api.Errorf(api.ErrInvalid, "the database record cannot be read: %w", err)
	}
	taken := []string{"DatabaseName", "Settings", "Topology", "Revisions", "ConflictSolverConfig", "Etag", "DocumentsCompression"}
	unset := []string{"null", "false", "0", "{}", "[]", `""`, `"Normal"`, `"Unlock"`}
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		if !slices.Contains(taken, name) && !slices.Contains(unset, string(parts[name])) {
			return record, wire.Unsupported(name + " in a database record")
		}
	}
	return record, nil
}
