//! Gives each annotation to the construct that follows it.

use super::*;
use crate::syntax::annotation::{self, AnnotationKind};

impl<'a> Lowering<'a> {
    /// Takes the annotations before `span` that `wanted` makes something of, `most` at most.
    pub(super) fn claim<T>(
        &mut self,
        span: Span,
        most: usize,
        wanted: impl Fn(&AnnotationKind) -> Option<T>,
    ) -> Vec<T> {
        let mut claimed = Vec::new();
        if let Some(before) = self.annotations.get_mut(&span.start) {
            before.retain(|annotation| {
                let taken = wanted(&annotation.kind).filter(|_| claimed.len() < most);
                taken.map(|taken| claimed.push(taken)).is_none()
            });
        }
        claimed
    }

    /// Records that any `@NoPOG` or `@Warning` before `span` covers it.
    pub(super) fn claim_covering(&mut self, span: Span) {
        let Some(before) = self.annotations.get_mut(&span.start) else {
            return;
        };
        before.retain(|annotation| {
            match &annotation.kind {
                AnnotationKind::NoPog => self.document.no_pog.push(span),
                AnnotationKind::Warning(codes) => {
                    self.document.silenced.push((span, codes.clone()))
                }
                _ => return true,
            }
            false
        });
    }

    /// Forgets the annotations of a definition that has an error.
    pub(super) fn discard_annotations(&mut self, span: Span) {
        self.annotations
            .retain(|at, _| !(span.start..span.end).contains(at));
    }

    pub(super) fn warn_of_unclaimed_annotations(&mut self) {
        for unclaimed in self.annotations.values().flatten() {
            let reason = format!("it must stand just before {}", unclaimed.kind.subject());
            let warning = annotation::ignored(self.input, unclaimed.span, unclaimed.span, &reason);
            self.diagnostics.push(warning);
        }
    }
}
