package manual_test

import (
	"regexp"
	"strings"
)

// An excerpt is part of a page, and the line on which it begins.
type excerpt struct {
	line int
	text string
}

// A page is what matters here of a Markdown file.
type page struct {
	snippets, links []excerpt
	anchors         []string
}

var (
	fence       = regexp.MustCompile("^(```+|~~~+)\\s*(\\w*)")
	codeSpan    = regexp.MustCompile("`[^`]*`")
	link        = regexp.MustCompile(`(?:\]\(|^\[[^\]^]+\]:\s+|(?:src|href)=")([^)\s"]+)`)
	heading     = regexp.MustCompile(`^#+\s+(.*)`)
	punctuation = regexp.MustCompile(`[^\pL\pN_ -]`)
)

func parse(markdown string) (p page) {
	var closing, language string
	for i, line := range strings.Split(markdown, "\n") {
		line = strings.TrimSpace(line)
		switch opening := fence.FindStringSubmatch(line); {
		case closing == "" && opening == nil:
			p.addProse(i+1, line)
		case closing == "":
			closing, language = opening[1], opening[2]
			p.snippets = append(p.snippets, excerpt{line: i + 2})
		case strings.HasPrefix(line, closing):
			closing = ""
		case language == "go" && line == "// ...":
			p.snippets = append(p.snippets, excerpt{line: i + 2})
		case language == "go":
			p.snippets[len(p.snippets)-1].text += line + "\n"
		}
	}
	return p
}

func (p *page) addProse(number int, line string) {
	if title := heading.FindStringSubmatch(line); title != nil {
		p.anchors = append(p.anchors, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	for _, target := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(line, ""), -1) {
		p.links = append(p.links, excerpt{number, target[1]})
	}
}

// flatten drops indentation and blank lines, and puts a newline at both ends of each
// line, so that only whole lines match.
func flatten(code string) string {
	var flat strings.Builder
	for line := range strings.Lines(code) {
		if line = strings.TrimSpace(line); line != "" {
			flat.WriteString("\n" + line + "\n")
		}
	}
	return flat.String()
}
