package dap

import (
	"errors"

	godap "github.com/google/go-dap"

	"bibls/internal/analysis/feature/debug"
)

func (s *server) threads(none) (any, error) {
	name := "BibTeX"
	if s.session != nil {
		name = debug.Name(s.session.Target().Style)
	}
	return godap.ThreadsResponseBody{Threads: []godap.Thread{{Id: threadID, Name: name}}}, nil
}

// paginate returns count elements from start on, or all of them if count is 0.
func paginate[T any](list []T, start, count int) []T {
	list = list[min(max(start, 0), len(list)):]
	if count > 0 && count < len(list) {
		return list[:count]
	}
	return list
}

func (s *server) stackTrace(arguments godap.StackTraceArguments) (any, error) {
	frames := []godap.StackFrame{}
	for i, frame := range s.stop.Frames() {
		shown := godap.StackFrame{Id: i + 1, Name: frame.Name}
		if at := frame.Location; at.File != nil {
			shown.Source = s.sourceOf(at.File)
			shown.Line, shown.Column = s.client.position(at.File, at.Span.Start)
			shown.EndLine, shown.EndColumn = s.client.position(at.File, at.Span.End)
		}
		frames = append(frames, shown)
	}
	wanted := paginate(frames, arguments.StartFrame, arguments.Levels)
	return godap.StackTraceResponseBody{StackFrames: wanted, TotalFrames: len(frames)}, nil
}

// scopes ignores the frame: the language has no local state. A running style has no scopes.
func (s *server) scopes(none) (any, error) {
	scopes := []godap.Scope{}
	if s.stop == nil {
		return godap.ScopesResponseBody{Scopes: scopes}, nil
	}
	for _, scope := range s.stop.Scopes() {
		scopes = append(scopes, godap.Scope{Name: scope.Name, VariablesReference: s.show(scope.Variables)})
	}
	return godap.ScopesResponseBody{Scopes: scopes}, nil
}

// show keeps variables until the run goes on, and returns the reference by which the client asks for them.
func (s *server) show(variables []debug.Variable) (reference int) {
	s.shown = append(s.shown, variables)
	return len(s.shown)
}

// variables gives none for a reference from an earlier stop. A client asks for those
// when the user steps fast, and would show an error in place of the stack.
func (s *server) variables(arguments godap.VariablesArguments) (any, error) {
	reference := arguments.VariablesReference
	isCurrent := 1 <= reference && reference <= len(s.shown)
	variables := []godap.Variable{}
	if isCurrent && arguments.Filter != "indexed" {
		for _, v := range paginate(s.shown[reference-1], arguments.Start, arguments.Count) {
			variables = append(variables, godap.Variable{Name: v.Name, Value: v.Value, Type: s.client.typeName(v.Type)})
		}
	}
	return godap.VariablesResponseBody{Variables: variables}, nil
}

func (s *server) evaluate(arguments godap.EvaluateArguments) (any, error) {
	hover := arguments.Context == "hover"
	if hover && !s.stop.IsVariable(arguments.Expression) {
		return nil, errors.New("not a field or a variable")
	}
	answer, err := s.stop.Evaluate(s.ctx, arguments.Expression)
	if err != nil {
		return nil, err
	}
	body := godap.EvaluateResponseBody{Result: answer.Value, Type: s.client.typeName(answer.Type)}
	if answer.Stack != nil && !hover {
		body.VariablesReference = s.show(answer.Stack)
	}
	return body, nil
}

func (s *server) exceptionInfo(none) (any, error) {
	severity, text := s.stop.Message()
	if severity == "" {
		return nil, errors.New("the style has not stopped at an error or a warning")
	}
	return godap.ExceptionInfoResponseBody{ExceptionId: severity, Description: text, BreakMode: "always"}, nil
}
