package patch

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/jsondoc"
	"corvid/internal/patchcode"
)

// jsonFile is a migration written as JSON.
type jsonFile struct {
	Query, Script string
	// Index makes Query a Lucene condition on it.
	Index      string
	ID         string `json:"Id"`
	Commands   json.RawMessage
	Delete     bool
	Parameters map[string]json.RawMessage
}

var (
	queryComment = regexp.MustCompile(`(?i)^\s*//\s*query:([^\r\n]*)`)
	// queryGoesOn is a second line of the query, without which it would match too much.
	queryGoesOn = regexp.MustCompile(`(?i)^\s*//\s*(\.\w+\(|&&|\|\||(where|and|or)\s[^\r\n]*[=<>(]|limit\s+\d)`)
	jsonStart   = regexp.MustCompile(`^(\s|//[^\r\n]*[\r\n]|/\*([^*]|\*+[^*/])*\*+/)*\{`)
)

// parseFile reads a JSON object, a script under a "// query:" line, or RQL with an update clause.
func parseFile(text string) (req api.PatchRequest, err error) {
	switch header := queryComment.FindStringSubmatch(text); {
	case header != nil && queryGoesOn.MatchString(text[len(header[0]):]):
		err = api.Errorf(api.ErrInvalid, `the query seems to go on in the next comment: write all of it on the "// query:" line`)
	case header != nil:
		req = api.PatchRequest{Query: api.QueryRequest{Text: strings.TrimSpace(header[1])}, Script: text}
	case jsonStart.MatchString(text):
		req, err = parseJSONFile(text)
	default:
		req.Query.Text = text
	}
	if err == nil {
		_, err = patchcode.Compile(req)
	}
	return req, err
}

func parseJSONFile(text string) (api.PatchRequest, error) {
	compact, err := draft.Normalize([]byte(text))
	if err != nil {
		return api.PatchRequest{}, err
	}
	var file jsonFile
	decoder := json.NewDecoder(bytes.NewReader(compact))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&file); err != nil {
		return api.PatchRequest{}, api.Errorf(api.ErrInvalid, "expected Query or Id, and Script, Commands or Delete: %s", strings.TrimPrefix(err.Error(), "json: "))
	}
	if jsondoc.KindOf(file.Commands) == jsondoc.Null {
		file.Commands = nil
	}
	return api.PatchRequest{
		Query: api.QueryRequest{Text: file.Query, LuceneIndex: file.Index, Parameters: file.Parameters},
		ID:    file.ID, Script: file.Script, Commands: string(file.Commands), Delete: file.Delete,
	}, nil
}
