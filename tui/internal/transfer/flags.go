package transfer

import "regexp"

// The backend's advice names the flags of `corvid import`. Here the same settings are fields of the options.
var flagPhrases = []struct {
	flag   *regexp.Regexp
	option string
}{
	{regexp.MustCompile(`; --header-line names`), "; the option “Header line” names"},
	{regexp.MustCompile(`; --encoding names`), "; the option “Encoding” names"},
	{regexp.MustCompile(`that needs --encoding`), "that needs the option “Encoding”"},
	{regexp.MustCompile(`; --text ".*" makes`), "; the option “Text columns” makes"},
	{regexp.MustCompile(`; --id .* takes`), "; the option “Id field” takes"},
	{regexp.MustCompile(`; --decimal \. or --decimal , makes`), "; the option “Decimal mark” makes"},
	{regexp.MustCompile(`give its --delimiter`), "set the option “Delimiter”"},
}

func withoutFlags(text string) string {
	for _, phrase := range flagPhrases {
		text = phrase.flag.ReplaceAllLiteralString(text, phrase.option)
	}
	return text
}

// flagless is an error in the studio's words.
type flagless struct{ error }

func (f flagless) Error() string { return withoutFlags(f.error.Error()) }
func (f flagless) Unwrap() error { return f.error }
