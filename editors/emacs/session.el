;;; session.el --- Edits the sample paper through Eglot  -*- lexical-binding: t -*-

(defconst session-paper (expand-file-name "paper"))

(defun session-expect (pattern get)
  "Wait until the text that GET returns matches PATTERN."
  (let ((deadline (+ (float-time) 60)))
    (while (not (string-match-p pattern (funcall get)))
      (when (> (float-time) deadline)
        (error "Still %S, want %S" (funcall get) pattern))
      (accept-process-output nil 0.05))))

(defun session-open (name)
  "Visit the paper's file NAME, and wait for the server."
  (find-file (expand-file-name name session-paper))
  ;; Eglot connects after the next command, and a batch run has none.
  (run-hooks 'post-command-hook)
  (session-expect "t" (lambda () (if (eglot-managed-p) "t" ""))))

(defun session-replace (old new)
  "Replace the first OLD by NEW, and tell the server, as an idle Emacs would."
  (goto-char (point-min))
  (search-forward old)
  (replace-match new t t)
  (eglot--signal-textDocument/didChange))

(defun session-diagnostics ()
  "Return the messages of the buffer's diagnostics."
  (flymake-start)
  (mapconcat #'flymake-diagnostic-text (flymake-diagnostics) "\n"))

(session-open "refs.bib")

;; A diagnostic, and its quick fix.
(session-replace "journal = cacm" "journal = cacmm")
(session-expect "cacmm" #'session-diagnostics)
(let ((last-nonmenu-event ?x) ; After a key, Eglot asks in the minibuffer.
      (completing-read-function (lambda (_prompt actions &rest _) (caar actions))))
  (eglot-code-actions (1- (point)) (point) "quickfix" t))
(session-expect "journal = cacm," #'buffer-string)

;; A hover on a key shows the entry as the style prints it.
(session-replace "{knuth84" "{knuth1984")
(let ((hover ""))
  (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover text)))
  (session-expect "Donald.E\\..Knuth" (lambda () hover)))

;; An entry type is completed after its @.
(goto-char (point-max))
(insert "\n@mastersth")
(completion-at-point)
(session-expect "\n@mastersthesis" (lambda () (buffer-substring (- (point) 15) (point-max))))

;; A style has a server too.
(session-open "short.bst")
(session-replace "title or.blank" "title or.blanc")
(session-expect "or\\.blanc" #'session-diagnostics)

(message "The session is complete")
