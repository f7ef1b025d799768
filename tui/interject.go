package tui

// interjection is a dialog that slow work wants to open.
type interjection struct {
	news string
	open func()
}

func (a *app) Interject(news string, open func()) {
	a.interjections = append(a.interjections, interjection{news, open})
}

// interject opens the next one, unless it would replace a dialog or take keys that are meant as text.
func (a *app) interject() {
	if len(a.interjections) > 0 && a.dialog == nil && !a.env.Holding() && !a.active.Controls().Typing {
		next := a.interjections[0]
		a.interjections = a.interjections[1:]
		next.open()
	}
	if a.status.pending = ""; len(a.interjections) > 0 {
		a.status.pending = a.interjections[0].news
	}
}
