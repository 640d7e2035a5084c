% Prints the first author, the title and the year.
ENTRY { author title year } {} {}

FUNCTION {or.blank}
{ duplicate$ empty$ { pop$ "" } 'skip$ if$ }

FUNCTION {first.author}
{ author empty$ { "Anon" } { author #1 "{ff }{ll}" format.name$ } if$ }

FUNCTION {reference}
{ "\bibitem{" cite$ * "}" * write$ newline$
  first.author ": " * write$
  "\emph{" title or.blank * "}" * write$
  year empty$
    { "no year in " cite$ * warning$ }
    { " (" year * ")" * write$ }
  if$
  newline$
}

FUNCTION {article} { reference }
FUNCTION {book} { reference }
FUNCTION {inproceedings} { reference }
FUNCTION {mastersthesis} { reference }
FUNCTION {default.type} { reference }

FUNCTION {begin} { "\begin{thebibliography}{9}" write$ newline$ }
FUNCTION {end} { "\end{thebibliography}" write$ newline$ }

READ
EXECUTE {begin}
ITERATE {call.type$}
EXECUTE {end}
