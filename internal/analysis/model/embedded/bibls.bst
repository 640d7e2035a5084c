% bibls.bst: a numbered reference list, sorted by name and year.
%
%   [1] Zoe Abara and Jan de Vries (2019). Tides of small lakes.
%       Journal of Examples 12(3), pp. 101-118. https://doi.org/...
%
% It is meant to be copied and changed (MIT licence). Save it under a new name
% beside your document and give that name to \bibliographystyle.
%
% The language is postfix: values go on a stack, and a function takes its
% arguments from there. `"a" "b" *` leaves "ab". `value 'name :=` assigns.
% `test {then} {else} if$` branches. A name must be defined above its use, so
% the small tools come first and the program that runs them is at the end.
%
% The comment on each function shows the stack before and after it, top on the
% right: ( text -- ) takes one string and leaves nothing.
%
% To change                     look at
%   how a name is printed         name.pattern
%   punctuation between parts     clause, full.stop
%   what an entry shows           section 6, one function for each type
%   the order of the list         section 7


%% 1. Data

% The fields that the style reads; BibTeX ignores all others. The two empty
% lists would declare integers and strings that each entry has for itself.
ENTRY
  { author editor title year month note key
    journal booktitle series volume number edition chapter pages type
    publisher institution organization school address howpublished
    doi url
  }
  {}
  {}

% There are no local variables. Each of these belongs to the few functions
% named beside it, so that no call overwrites a value that is still needed.
STRINGS
  { sentence    % clause, full.stop: the text that is not yet written
    glue        % join
    people      % name.list, sortable.names
    unread      % dashed, replaced
    sought      % replaced
    substitute  % replaced
  }

INTEGERS
  { position    % name.list, sortable.names: the name being formatted
    headcount   % name.list, sortable.names: how many names there are
    in.dash     % dashed: the previous character was a hyphen
    entries     % count.entry
  }

% Abbreviations that a database can use without defining them: month = jan.
MACRO {jan} {"January"}
MACRO {feb} {"February"}
MACRO {mar} {"March"}
MACRO {apr} {"April"}
MACRO {may} {"May"}
MACRO {jun} {"June"}
MACRO {jul} {"July"}
MACRO {aug} {"August"}
MACRO {sep} {"September"}
MACRO {oct} {"October"}
MACRO {nov} {"November"}
MACRO {dec} {"December"}


%% 2. Text tools
%
% A field that an entry lacks is not a string, and most built-ins refuse it.
% These tools accept one, and give "" when there is nothing to print.

% ( first second -- text ) The first value, or the second if the first is empty.
FUNCTION {otherwise}
{ swap$ duplicate$ empty$
    { pop$ }
    { swap$ pop$ }
  if$
}

% ( field -- text ) The field as a string, even if it is absent.
FUNCTION {text} { "" otherwise }

% ( left right separator -- text ) The separator appears only between two texts.
FUNCTION {join}
{ 'glue :=
  duplicate$ empty$
    { pop$ text }
    { swap$ duplicate$ empty$
        { pop$ }
        { glue * swap$ * }
      if$
    }
  if$
}

% ( field prefix -- text ) `volume "vol.~" prefixed` gives "vol.~2", or "".
FUNCTION {prefixed}
{ swap$ duplicate$ empty$
    { pop$ pop$ "" }
    { * }
  if$
}

% ( field suffix -- text )
FUNCTION {suffixed}
{ swap$ duplicate$ empty$
    { pop$ pop$ "" }
    { swap$ * }
  if$
}

% ( field -- text )
FUNCTION {italic} { "\emph{" prefixed "}" suffixed }

% ( field -- text )
FUNCTION {parenthesized} { "(" prefixed ")" suffixed }

% ( field -- text ) Each run of hyphens becomes an en dash: 1-9 gives 1--9.
FUNCTION {dashed}
{ text 'unread :=
  #0 'in.dash :=
  ""
    { unread "" = #0 = }
    { unread #1 #1 substring$ "-" =
        { in.dash 'skip$ { "--" * } if$
          #1 'in.dash :=
        }
        { unread #1 #1 substring$ *
          #0 'in.dash :=
        }
      if$
      unread #2 global.max$ substring$ 'unread :=
    }
  while$
}

% ( field old new -- text ) Each occurrence of the old text becomes the new one.
FUNCTION {replaced}
{ 'substitute :=
  'sought :=
  text 'unread :=
  ""
    { unread "" = #0 = }
    { unread #1 sought text.length$ substring$ sought =
        { substitute * sought text.length$ }
        { unread #1 #1 substring$ * #1 }
      if$
      unread swap$ #1 + global.max$ substring$ 'unread :=
    }
  while$
}

% ( field name -- ) Warns if the field is empty. bibls runs the style on an
% entry as it is typed, so these warnings also appear in the editor.
FUNCTION {require}
{ swap$ empty$
    { "empty " swap$ * " in " * cite$ * warning$ }
    { pop$ }
  if$
}


%% 3. Writing
%
% An entry is a row of sentences, and a sentence a row of clauses. Empty
% clauses and empty sentences vanish, with their punctuation.

% ( field -- ) Adds a clause to the sentence.
FUNCTION {clause} { sentence swap$ ", " join 'sentence := }

% ( text -- )
FUNCTION {line} { write$ newline$ }

% ( field -- ) Writes a part of the entry as it is. LaTeX may stretch the space
% or break the line at a \newblock.
FUNCTION {block}
{ duplicate$ empty$
    { pop$ }
    { "\newblock " swap$ * line }
  if$
}

% ( -- ) Ends the sentence. add.period$ adds nothing after . ? or !
FUNCTION {full.stop}
{ sentence add.period$ block
  "" 'sentence :=
}

% ( field -- ) A sentence of one clause.
FUNCTION {statement} { clause full.stop }


%% 4. Names

% ( -- pattern ) The parts of a name are f (first), v (von), l (last) and
% j (junior). A double letter gives the part in full and a single one its
% initials, so "{vv~}{ll}{, f.}{, jj}" would print "de Vries, J.".
FUNCTION {name.pattern} { "{ff }{vv~}{ll}{, jj}" }

% ( -- text ) The name at `position`, with what separates it from the one before.
FUNCTION {next.name}
{ people position "{ff}{vv}{ll}{jj}" format.name$ "others" =
    { " et~al." }
    { position #1 =
        { "" }
        { position headcount = { " and " } { ", " } if$ }
      if$
      people position name.pattern format.name$ *
    }
  if$
}

% ( field -- text ) "A", "A and B", "A, B and C", or "A et al." for "A and others".
FUNCTION {name.list}
{ text 'people :=
  people num.names$ 'headcount :=
  #0 'position :=
  ""
    { position headcount < }
    { position #1 + 'position :=
      next.name *
    }
  while$
}

% ( -- text )
FUNCTION {authors} { author name.list }

% ( -- text )
FUNCTION {editors}
{ editor name.list
  editor text num.names$ #1 > { ", eds." } { ", ed." } if$
  suffixed
}


%% 5. Parts of entries

% ( names -- ) Starts an entry with who made it and when. The key field stands in
% for the names where there are none.
FUNCTION {opening}
{ newline$
  "\bibitem{" cite$ * "}" * line
  key otherwise
  month year " " join parenthesized
  " " join add.period$
  duplicate$ empty$ 'pop$ 'line if$
}

% ( field -- text )
FUNCTION {link} { "\url{" prefixed "}" suffixed }

% ( -- text ) The DOI as an address, unless the database has it as one already.
FUNCTION {doi.address}
{ doi text #1 #4 substring$ "http" =
    { doi text }
    { doi "https://doi.org/" prefixed }
  if$
}

% ( field -- text ) An address without case, punctuation and escapes.
FUNCTION {bare.address} { text "l" change.case$ "%2f" "/" replaced purify$ }

% ( -- boolean ) Whether the URL ends in the DOI, which has seven characters at least.
FUNCTION {url.repeats.doi}
{ doi bare.address duplicate$ text.length$ #7 <
    { pop$ #0 }
    { duplicate$ text.length$ url bare.address swap$ #-1 swap$ substring$ = }
  if$
}

% ( -- ) Ends an entry. No period follows a link, where it would be copied along.
FUNCTION {closing}
{ note statement
  doi.address link block
  url.repeats.doi
    'skip$
    { url link block }
  if$
}

% ( -- text ) "p. 7" or "pp. 7-9". Only a range or a list has characters that
% purify$ changes. It would take an en dash for letters.
FUNCTION {page.span}
{ pages "–" "-" replaced dashed
  duplicate$ duplicate$ purify$ = { "p.~" } { "pp.~" } if$
  prefixed
}

% ( -- ) The chapter and pages. The type field replaces the word "chapter".
FUNCTION {place.in.book}
{ chapter type "chapter" otherwise "~" * prefixed clause
  page.span clause
}

% ( -- text ) "Second edition", but "edition 2": digits come before ":" in ASCII.
FUNCTION {edition.phrase}
{ edition "x" otherwise #-1 #1 substring$ chr.to.int$ ":" chr.to.int$ <
    { edition "edition~" prefixed }
    { edition " edition" suffixed }
  if$
}

% ( -- ) The clauses that tell one book from others of its title.
FUNCTION {book.details}
{ edition.phrase clause
  series clause
  volume "vol.~" prefixed clause
  number "no.~" prefixed clause
}

% ( -- ) The start of the sentence on the book that holds a contribution.
FUNCTION {host.book}
{ editors booktitle italic ", " join "In " prefixed clause
  book.details
}

% ( field -- ) Ends a sentence with who issued the work and where.
FUNCTION {issued.by} { clause address statement }

% ( -- )
FUNCTION {require.title.and.year}
{ title "title" require
  year "year" require
}

% ( -- ) The start of a work that must have an author, a title and a year.
FUNCTION {authored.work}
{ author "author" require
  require.title.and.year
  authors opening
}

% ( -- ) The start of a book, or of a part that has no title of its own.
FUNCTION {whole.book}
{ author editor otherwise "author and editor" require
  require.title.and.year
  publisher "publisher" require
  authors editors otherwise opening
  title italic clause
  book.details
}

% ( kind -- ) A thesis. The type field replaces the kind.
FUNCTION {thesis.of.kind}
{ authored.work
  school "school" require
  title italic statement
  type swap$ otherwise clause
  school issued.by
  closing
}


%% 6. Entry types
%
% call.type$ runs the function named after the entry's type. To add a type,
% add a function; to print a new field, add it to ENTRY too.

FUNCTION {article}
{ authored.work
  journal "journal" require
  title statement
  journal italic volume number parenthesized "" join " " join clause
  page.span statement
  closing
}

FUNCTION {book}
{ whole.book full.stop
  publisher issued.by
  closing
}

FUNCTION {booklet}
{ title "title" require
  authors opening
  title statement
  howpublished issued.by
  closing
}

FUNCTION {inbook}
{ whole.book
  chapter pages otherwise "chapter and pages" require
  place.in.book full.stop
  publisher issued.by
  closing
}

FUNCTION {incollection}
{ authored.work
  booktitle "booktitle" require
  publisher "publisher" require
  title statement
  host.book place.in.book full.stop
  publisher issued.by
  closing
}

FUNCTION {inproceedings}
{ authored.work
  booktitle "booktitle" require
  title statement
  host.book page.span statement
  organization clause publisher issued.by
  closing
}

FUNCTION {conference} { inproceedings }

FUNCTION {manual}
{ title "title" require
  authors organization otherwise opening
  title italic clause book.details full.stop
  author empty$ { "" } { organization } if$ issued.by
  closing
}

FUNCTION {mastersthesis} { "Master's thesis" thesis.of.kind }

FUNCTION {phdthesis} { "PhD thesis" thesis.of.kind }

FUNCTION {proceedings}
{ require.title.and.year
  editors organization otherwise opening
  title italic clause book.details full.stop
  editor empty$ { "" } { organization } if$ clause
  publisher issued.by
  closing
}

FUNCTION {techreport}
{ authored.work
  institution "institution" require
  title statement
  type "Technical report" otherwise number "~" join clause
  institution issued.by
  closing
}

FUNCTION {unpublished}
{ author "author" require
  title "title" require
  note "note" require
  authors opening
  title statement
  closing
}

FUNCTION {misc}
{ authors editors otherwise opening
  title statement
  howpublished statement
  closing
}

% BibTeX warns of a type that has no function, and runs this one.
FUNCTION {default.type} { misc }


%% 7. Order
%
% SORT compares each entry's sort.key$ byte by byte. For the order of citation,
% delete the lines `ITERATE {set.sort.key}` and `SORT` below.

% ( field -- text ) Without case, accents and punctuation.
FUNCTION {sortable} { text purify$ "l" change.case$ }

% ( field -- text ) Last names first. More spaces make a stronger break, so that
% "Li, Wei" comes before "Li Na, Ann".
FUNCTION {sortable.names}
{ text 'people :=
  people num.names$ 'headcount :=
  #0 'position :=
  ""
    % Four names tell lists apart, and leave room for the year in the key.
    { position headcount < position #4 < + #2 = }
    { position #1 + 'position :=
      people position "{ll}{  ff}{  vv}" format.name$ sortable "   " join
    }
  while$
}

% ( -- )
FUNCTION {set.sort.key}
{ author editor otherwise sortable.names
  organization key otherwise sortable otherwise
  year sortable "    " join
  title sortable "    " join
  #1 entry.max$ substring$ 'sort.key$ :=
}


%% 8. The program

% ( -- )
FUNCTION {count.entry} { entries #1 + 'entries := }

% ( -- ) thebibliography takes the widest label, here the last number. Load the
% url or hyperref package for addresses that break across lines or hold % or #.
FUNCTION {open.list}
{ preamble$ empty$ 'skip$ { preamble$ line } if$
  "\begin{thebibliography}{" entries int.to.str$ * "}" * line
  "\providecommand{\url}[1]{\texttt{\detokenize{#1}}}" line
}

% ( -- )
FUNCTION {close.list}
{ newline$
  "\end{thebibliography}" line
}

READ                      % the cited entries of the databases
ITERATE {set.sort.key}    % ITERATE runs a function on each entry
SORT
ITERATE {count.entry}
EXECUTE {open.list}       % EXECUTE runs one once, with no entry
ITERATE {call.type$}
EXECUTE {close.list}
