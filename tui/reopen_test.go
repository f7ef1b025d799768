package tui

import (
	"errors"
	"os"
	"testing"

	"github.com/muesli/termenv"

	"corvid/api"
	"corvid/themes"
)

func TestItReopensTheDatabaseAndThePane(t *testing.T) {
	options := withStateFile(t)
	if err := options.Backend.CreateDatabase(t.Context(), "shop"); err != nil {
		t.Fatal(err)
	}
	openWith(t, options).press(":", "shop", "enter").sees("Opened shop").press("3").quits("q")
	openWith(t, options).sees("shop ·", "no indexes yet").quits("q")

	asked := options
	asked.Database = api.DefaultDatabase
	openWith(t, asked).sees("main ·", "items/1").press(":", "shop", "enter").sees("Opened shop").quits("q")

	if err := options.Backend.DeleteDatabase(t.Context(), "shop"); err != nil {
		t.Fatal(err)
	}
	openWith(t, options).sees("main ·", "items/1")
}

func TestAnUnsavedDocumentComesBackAndStillMeetsALaterVersion(t *testing.T) {
	options := withStateFile(t)
	s := openWith(t, options).press("e", "ctrl+a").paste(`{"Z":1.10,"A":"<&>"}`).sees("not saved")
	s.quits("ctrl+c")
	s.put("items/1", `{"N":2}`)

	readOnly := options
	readOnly.Backend = api.ReadOnly(options.Backend)
	openWith(t, readOnly).sees("Collections", "!1.10").quits("q")

	s = openWith(t, options).sees("Still unsaved: items/1 in Documents", "changed meanwhile", "1.10")
	s.press("ctrl+s").stores("items/1", `{"N":2}`).press("o").stores("items/1", `{"Z":1.10,"A":"<&>"}`).quits("q")
	openWith(t, options).sees("Collections", "!unsaved")
}

func TestAnUnsavedDefinitionComesBackUntilItIsDiscarded(t *testing.T) {
	options := withStateFile(t)
	openWith(t, options).press("3", "n").sees("New index").press("ctrl+t").paste("from half").press("alt+1").quits("q")
	s := openWith(t, options).sees("Collections", "a new index in Indexes").press("3").sees("from half", "docs.Items")
	s.press("esc", "y").sees("no indexes yet").press("N", "ctrl+a").paste("from other").quits("ctrl+c")
	openWith(t, options).sees("New transformer", "from other").press("esc", "y").quits("q")
	openWith(t, options).sees("no indexes yet")
}

func TestAStateFileWithOnlyQueriesStillOpens(t *testing.T) {
	options := withStateFile(t)
	writeFile(t, options.StateFile, `{"Version":1,"Databases":{"main@":{"query":{"Draft":{"Text":"earlier("}}}}}`)
	openWith(t, options).sees("Collections", "!✕").press("2").sees("earlier(")
}

func (s *studio) hasTheme(name string) *studio {
	s.Helper()
	theme, _ := themes.ByName(name)
	got := make(chan themes.Style)
	s.sees().program.Send(probe(func(a *app) { got <- a.styles.Accent }))
	if <-got != theme.Styles(termenv.TrueColor).Accent {
		s.Fatalf("the theme is not %s", name)
	}
	return s
}

func TestAThemeIsPreviewedAndThenRemembered(t *testing.T) {
	t.Setenv("COLORFGBG", "")
	options := withStateFile(t)
	s := openWith(t, options).press("T", "down", "down").hasTheme("ember").press("esc").hasTheme("dark")
	s.press("T", "paper", "enter").sees("The theme is now paper").quits("q")
	once := options
	once.Theme = "fjord"
	openWith(t, once).hasTheme("fjord").quits("q")
	openWith(t, options).hasTheme("paper")
}

func TestARememberedThemeThatBrokeGivesWay(t *testing.T) {
	options := withStateFile(t)
	options.OwnThemes = func() ([]themes.Theme, error) { return []themes.Theme{themes.Light().Recolored("mine", "", nil)}, nil }
	openWith(t, options).press(":", "mine", "enter").hasTheme("light").quits("q")
	options.OwnThemes = func() ([]themes.Theme, error) { return nil, errors.New("mine.toml, line 3") }
	openWith(t, options).sees("Collections", "mine.toml, line 3").press("esc", "T").sees("Themes", "mine.toml, line 3")

	options.Theme = "mine"
	if _, err := newApp(t.Context(), options, terminal{out: os.Stdout}); !errors.Is(err, api.ErrInvalid) {
		t.Errorf("asking for it gives %v", err)
	}
}
