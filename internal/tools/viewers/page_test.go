package viewers

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/report/page"
	"github.com/absvet/absvet/internal/driver/report/reporttest"
	"github.com/absvet/absvet/internal/verdict"
)

type browser struct {
	*testing.T
	ctx context.Context
}

// open shows the page of source in headless Chromium. All marked operations but the last are proved.
func open(t *testing.T, source string) browser {
	r := reporttest.New(t, "a.go", source)
	for i, f := range r.Findings {
		if i < len(r.Findings)-1 {
			f.Level, f.Trace = verdict.Proved, nil
		} else {
			f.Witness = &verdict.Witness{Class: verdict.Data, Call: "F(7)", Test: "func TestF() { F(7) }"}
		}
		r.Operations = append(r.Operations, report.Operation{Finding: f, Known: []verdict.Context{{Name: "any caller", Facts: []string{"i <= len(s)"}}}})
	}
	r.Findings = r.Findings[len(r.Findings)-1:]
	path := filepath.Join(r.Dir, "page.html")
	if err := report.WriteFile(path, func(w io.Writer) error { return page.Write(w, r) }); err != nil {
		t.Fatal(err)
	}

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	b := browser{t, ctx}
	b.do(chromedp.Navigate("file://" + path))
	return b
}

func (b browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func (b browser) click(selector string) { b.do(chromedp.Click(chromedp.CSS(selector))) }

func (b browser) hover(selector string) {
	box, err := chromedp.Run(b.ctx, chromedp.Dimensions(chromedp.CSS(selector)))
	if err != nil {
		b.Fatal(err)
	}
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, box.Content[0]+2, box.Content[1]+2))
}

// want waits until a JavaScript condition holds, in which $ finds an element and $$ all of them.
func (b browser) want(condition string) {
	b.Helper()
	const helpers = "const $ = (s) => document.querySelector(s), $$ = (s) => document.querySelectorAll(s);"
	if _, err := chromedp.Run(b.ctx, chromedp.Poll[bool]("(() => {"+helpers+" return !!("+condition+") })()")); err != nil {
		b.Fatalf("%s: %v", condition, err)
	}
}

func TestPage(t *testing.T) {
	const markup = `</script><img src=x onerror=alert(1)><!--`
	b := open(t, "package p\n// "+markup+"\n😀 := «t[0]» + «u[0]» + «v[0]»\n_ = «m[`"+markup+"`]»\n")
	b.want(`$("#packages .package").textContent.includes("75.0%")`)

	// A finding leads to its line, and its trace can be followed from there.
	b.click("#findings a")
	b.want(`$(".target")?.id === "L4" && $("#detail").textContent.includes("it starts here")`)
	b.want(`$("#detail .witness").textContent.includes("F(7)") && $("#detail pre").textContent.includes("TestF")`)
	b.click("#detail ol a")
	b.want(`$(".target")?.id === "L1" && $("#detail").textContent.includes("it starts here")`)

	// Source text stays text, and columns are right after a wide character.
	b.want(`$$("img").length === 0 && $("#L2").textContent.endsWith("` + markup + `")`)
	b.want(`$("#L3 .op.proved").textContent === "t[0]" && $("#L4 .gutter.likely")`)

	b.hover("#L3 .op")
	b.want(`!$("#tip").hidden && $("#tip").textContent.includes("i <= len(s)")`)

	b.click("input[name=proved]")
	b.want(`$$(".op").length === 1`)
	b.click("input[name=bounds]")
	b.want(`$$(".op").length === 0`)
}

func TestLargeFileIsDrawnAsItIsSeen(t *testing.T) {
	b := open(t, strings.Repeat("x += «s[i]»\n", 100_000))
	b.want(`$$("body *:not(script)").length < 200`)
	b.click("#findings a")
	b.want(`$(".target")?.id === "L100000" && $(".target").getBoundingClientRect().bottom <= innerHeight`)
	b.want(`$("#L99900") && $$(".line").length <= 1000`)
}
