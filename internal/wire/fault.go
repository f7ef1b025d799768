package wire

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"corvid/api"
)

// Exception is the .NET class by whose name RavenDB's clients tell errors apart.
type Exception string

// The exceptions that Corvid sends or understands.
const (
	BadRequest           Exception = "Raven.Client.Exceptions.BadRequestException"
	Concurrency          Exception = "Raven.Client.Exceptions.ConcurrencyException"
	InvalidQuery         Exception = "Raven.Client.Exceptions.InvalidQueryException"
	General              Exception = "Raven.Client.Exceptions.RavenException"
	Timeout              Exception = "Raven.Client.Exceptions.RavenTimeoutException"
	DatabaseDoesNotExist Exception = "Raven.Client.Exceptions.Database.DatabaseDoesNotExistException"
	DocumentDoesNotExist Exception = "Raven.Client.Exceptions.Documents.DocumentDoesNotExistException"
	DocumentConflict     Exception = "Raven.Client.Exceptions.Documents.DocumentConflictException"
	IndexCompilation     Exception = "Raven.Client.Exceptions.Documents.Compilation.IndexCompilationException"
	IndexDoesNotExist    Exception = "Raven.Client.Exceptions.Documents.Indexes.IndexDoesNotExistException"
	JavaScript           Exception = "Raven.Client.Exceptions.Documents.Patching.JavaScriptException"
	RouteNotFound        Exception = "Raven.Client.Exceptions.Routing.RouteNotFoundException"
	Authorization        Exception = "Raven.Client.Exceptions.Security.AuthorizationException"
	InvalidAuth          Exception = "InvalidAuth"
	NotSupported         Exception = "System.NotSupportedException"
	Canceled             Exception = "System.OperationCanceledException"
)

// DatabaseMissingHeader comes with 503 for an unknown database.
const DatabaseMissingHeader = "Database-Missing"

// Fault is the body of an error reply.
type Fault struct {
	Status  int    `json:"-"`
	URL     string `json:"Url"`
	Type    Exception
	Message string
	// Detail is the message with RavenDB's stack trace. It is what the Node client shows.
	Detail string `json:"Error"`

	ID                      string           `json:"Id,omitempty"`
	ExpectedChangeVector    api.ChangeVector `json:",omitempty"`
	ActualChangeVector      api.ChangeVector `json:",omitempty"`
	IndexDefinitionProperty string           `json:",omitempty"`
	ProblematicText         string           `json:",omitempty"`
	// DocID is that of a document in conflict, in lower case.
	DocID       string   `json:"DocId,omitempty"`
	LargestEtag api.Etag `json:",omitempty"`
}

func (f *Fault) Error() string { return f.Message }

// Faultf makes an error that goes out just as it is. Clients take 408, 502, 503 and 504 for a dead
// node and 404 for an empty result, so none of those suits an ordinary error.
func Faultf(status int, exception Exception, format string, args ...any) *Fault {
	message := fmt.Sprintf(format, args...)
	return &Fault{Status: status, Type: exception, Message: message, Detail: string(exception) + ": " + message}
}

// Unsupported is the answer to a feature of RavenDB that Corvid does not have.
func Unsupported(feature string) *Fault {
	return Faultf(http.StatusNotImplemented, NotSupported, "Corvid does not support %s", feature)
}

// FaultOf says an error in RavenDB's way.
func FaultOf(err error) *Fault {
	if fault, ok := errors.AsType[*Fault](err); ok {
		// Whatever wraps it says where it happened.
		placed := *fault
		placed.Message, placed.Detail = err.Error(), strings.Replace(fault.Detail, fault.Message, err.Error(), 1)
		return &placed
	}
	status, exception := classify(err)
	fault := Faultf(status, exception, "%v", err)
	if clash, ok := errors.AsType[*api.ConcurrencyError](err); ok {
		fault.ID, fault.ExpectedChangeVector, fault.ActualChangeVector = clash.ID, clash.Expected, clash.Actual
	}
	if open, ok := errors.AsType[*api.ConflictError](err); ok {
		fault = Faultf(http.StatusConflict, DocumentConflict, "%v", err)
		fault.DocID, fault.LargestEtag = strings.ToLower(open.Conflict.ID), LargestEtag(open.Conflict)
	}
	return fault
}

func classify(err error) (status int, exception Exception) {
	_, inDefinition := errors.AsType[*api.DefinitionError](err)
	_, inPatch := errors.AsType[*api.PatchError](err)
	_, pastLimit := errors.AsType[*api.LimitError](err)
	switch {
	case errors.Is(err, api.ErrConcurrency), errors.Is(err, api.ErrExists):
		return http.StatusConflict, Concurrency
	case errors.Is(err, api.ErrDenied), errors.Is(err, api.ErrReadOnly):
		return http.StatusForbidden, Authorization
	case errors.Is(err, api.ErrUnavailable):
		return http.StatusNotImplemented, NotSupported
	case errors.Is(err, api.ErrStale):
		return http.StatusInternalServerError, Timeout
	case errors.Is(err, context.Canceled):
		return http.StatusInternalServerError, Canceled
	case inDefinition:
		return http.StatusBadRequest, IndexCompilation
	case inPatch:
		return http.StatusBadRequest, JavaScript
	case pastLimit:
		return http.StatusRequestEntityTooLarge, BadRequest
	case errors.Is(err, api.ErrInvalid), errors.Is(err, api.ErrNotFound):
		return http.StatusBadRequest, BadRequest
	}
	return http.StatusInternalServerError, General
}
