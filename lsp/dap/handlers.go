package dap

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"bibls/internal/analysis/feature/debug"
)

// A handler answers one kind of request, with the body of the response.
type handler func(*server, json.RawMessage) (any, error)

// none is the arguments of a request that has none that matter.
type none struct{}

var handlers = map[string]handler{
	"initialize":        decoding((*server).initialize),
	"launch":            decoding((*server).launchStyle),
	"attach":            decoding((*server).attach),
	"configurationDone": decoding((*server).configurationDone),
	"terminate":         decoding((*server).terminate),
	"disconnect":        decoding((*server).disconnect),

	"setBreakpoints":          decoding((*server).setBreakpoints),
	"setFunctionBreakpoints":  decoding((*server).setFunctionBreakpoints),
	"setExceptionBreakpoints": decoding((*server).setExceptionBreakpoints),

	"continue":        moving(debug.Continue),
	"next":            moving(debug.StepOver),
	"stepIn":          moving(debug.StepIn),
	"stepOut":         moving(debug.StepOut),
	"stepBack":        moving(debug.StepBack),
	"reverseContinue": moving(debug.ReverseContinue),
	"pause":           decoding((*server).pause),

	"threads":       decoding((*server).threads),
	"source":        decoding((*server).source),
	"stackTrace":    whileStopped((*server).stackTrace),
	"scopes":        decoding((*server).scopes),
	"variables":     decoding((*server).variables),
	"evaluate":      whileStopped((*server).evaluate),
	"exceptionInfo": whileStopped((*server).exceptionInfo),
}

// decoding makes a handler of a method that takes its arguments decoded.
func decoding[T any](method func(*server, T) (any, error)) handler {
	return func(s *server, data json.RawMessage) (any, error) {
		var arguments T
		if len(data) == 0 {
			return method(s, arguments)
		}
		err := json.Unmarshal(data, &arguments)
		if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return nil, describeMismatch(mismatch)
		}
		if err != nil {
			return nil, err
		}
		return method(s, arguments)
	}
}

// whileStopped is like decoding, for a request that needs a stopped run.
func whileStopped[T any](method func(*server, T) (any, error)) handler {
	return decoding(func(s *server, arguments T) (any, error) {
		if s.stop == nil {
			return nil, errors.New("the style is not stopped")
		}
		return method(s, arguments)
	})
}

// describeMismatch says in JSON's terms, not Go's, which argument has the wrong type.
func describeMismatch(mismatch *json.UnmarshalTypeError) error {
	wanted := map[reflect.Kind]string{
		reflect.String: "a string", reflect.Bool: "true or false", reflect.Int: "a whole number", reflect.Slice: "a list",
	}[mismatch.Type.Kind()]
	name := mismatch.Field[strings.LastIndex(mismatch.Field, ".")+1:]
	return fmt.Errorf("%q takes %s, not a JSON %s", cmp.Or(name, "arguments"), cmp.Or(wanted, "an object"), mismatch.Value)
}
