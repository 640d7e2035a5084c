package debug

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"bibls/internal/syntax/lazy"
	"bibls/internal/syntax/scan"
	"bibls/internal/vm"
)

// evaluationTime is how long an expression may run, since the editor waits for it.
const evaluationTime = 2 * time.Second

// A condition is either tests of the entry, all of which must hold, or code
// that leaves an integer. The zero value always holds.
type condition struct {
	tests []entryTest
	code  string
}

// An entryTest compares the key or the type with patterns, as in key == knuth*, lamport86.
type entryTest struct {
	ofKey, negated bool
	patterns       *regexp.Regexp // matches text in lower case
}

var entryTestSyntax = lazy.Regexp(`^\s*(key|type)\s*(==|!=|=)\s*([^=\s].*)$`)

// parseCondition reads a condition, and checks its code against the style of m.
func parseCondition(ctx context.Context, m *vm.Machine, text string) (condition, error) {
	var c condition
	for part := range strings.SplitSeq(text, "&&") {
		match := entryTestSyntax().FindStringSubmatch(part)
		if match == nil {
			if err := checkCode(ctx, m, text); err != nil {
				return c, fmt.Errorf("%w; a condition is like key == knuth84, type != book, or code that leaves an integer", err)
			}
			return condition{code: strings.TrimSpace(text)}, nil
		}
		patterns, err := compilePatterns(match[3])
		if err != nil {
			return c, err
		}
		c.tests = append(c.tests, entryTest{ofKey: match[1] == "key", negated: match[2] == "!=", patterns: patterns})
	}
	return c, nil
}

// compilePatterns reads patterns with commas between them, in which only * and ? are special.
func compilePatterns(list string) (*regexp.Regexp, error) {
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".", `\\`, `\\`)
	patterns := strings.Split(scan.Lower(list), ",")
	for i, pattern := range patterns {
		patterns[i] = wildcards.Replace(regexp.QuoteMeta(strings.Trim(pattern, ` "'`)))
	}
	return regexp.Compile("^(?:" + strings.Join(patterns, "|") + ")$")
}

// checkCode reports an error in the text of some code. In a block, the code is compiled but not run.
func checkCode(ctx context.Context, m *vm.Machine, code string) error {
	_, err := run(ctx, m.Fork(), "{ "+code+"\n} pop$")
	return err
}

// holds tests the condition on m. Code runs on the copy that fork makes.
func (c condition) holds(ctx context.Context, m *vm.Machine, fork func() *vm.Machine) (bool, error) {
	if c.code != "" {
		copied := fork()
		if _, err := run(ctx, copied, c.code); err != nil {
			return false, err
		}
		if top := copied.Height() - 1; top >= 0 && copied.At(top).Kind == vm.IntegerValue {
			return copied.At(top).Int > 0, nil
		}
		return false, errors.New("it leaves no integer")
	}
	entry, ok := m.Entry()
	for _, test := range c.tests {
		subject := entry.Type
		if test.ofKey {
			subject = entry.Key
		}
		if !ok || test.patterns.MatchString(scan.Lower(subject)) == test.negated {
			return false, nil
		}
	}
	return true, nil
}

// run evaluates code for a limited time. The first error that it reports is the error.
func run(ctx context.Context, m *vm.Machine, code string) (vm.Evaluation, error) {
	ctx, cancel := context.WithTimeout(ctx, evaluationTime)
	defer cancel()
	result, err := m.Eval(ctx, code)
	for _, message := range result.Messages {
		if message.Severity >= vm.Error {
			return result, errors.New(visible(message.Text))
		}
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("the code has not ended after %v", evaluationTime)
	}
	return result, err
}

var placeholder = lazy.Regexp(`\{[^{}]*\}`)

// interpolate replaces each {code} in a log message by the value that it leaves on top, and {} by the stack.
func interpolate(ctx context.Context, message string, fork func() *vm.Machine) string {
	return placeholder().ReplaceAllStringFunc(message, func(braced string) string {
		m := fork()
		code := strings.TrimSpace(braced[1 : len(braced)-1])
		if _, err := run(ctx, m, code); err != nil {
			return "<" + err.Error() + ">"
		}
		stack := m.Stack()
		if code != "" && len(stack) > 0 {
			stack = stack[len(stack)-1:]
		}
		return stackLine(stack)
	})
}
