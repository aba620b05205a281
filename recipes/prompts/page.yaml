# The enrolment page's wording. Model-written: no native speaker or carer has checked it.
# `fallback` serves the other languages, and is also the language of the program's own messages.
fallback: en

languages:
  en:
    title: Getting to know your voice
    welcome: You will read a few short sentences aloud. Take your time.
    how: Press the big button, read the sentence, then press it again.
    alarm: Some are calls for help, for practice only. Make sure that no alarm is listening.
    resumed: "Sentences recorded: {done} of {total}."
    start: Start
    progress: Sentence {number} of {total}
    sentence: Read it aloud in your usual voice.
    command: This is only practice. Say it as you would at home.
    record: Record
    listening: Listening. Read it now.
    stop: I have said it
    wait: One moment
    next: Next
    back: Back
    listen: Listen
    again: Record again
    skip: Skip
    finish: Finish now
    level: Microphone
    saved: Thank you, that is saved.
    once_more: Once more, please.
    earlier_kept: Your earlier recording is still saved. The new one was not kept.
    faults:
      muted: No sound came from the microphone. Check that it is switched on and not muted.
      silent: That was very quiet. Come a little closer to the microphone.
      clipped: That was too loud for the microphone. Move back a little.
      mismatch: The sentence did not come through clearly. There is no hurry.
    thanks: Thank you
    ready: Now the computer can learn your voice.
    learn: Learn my voice
    learning: The computer is learning your voice. This may take a minute.
    finished: All done
    outcomes:
      better: The computer has learned your voice. It now hears you better.
      perhaps_better: The computer was adjusted to your voice. It did a little better on these sentences, but that may be chance.
      no_gain: The computer was adjusted to your voice, but it did no better on these sentences.
      untested: The computer was adjusted to your voice. There were too few sentences to check whether that helps.
      unchanged: Nothing has changed. These recordings did not help the computer to hear you better.
    errors: "Out of 100 sounds, it misheard {before} before. Now it mishears {after}."
    more: Recording the other sentences may help.
    used: "Recordings used: {count}."
    left_out: "Recordings that could not be used: {count}."
    redo: Record those again
    written: Saved as {output}
    next_speaker: Next person
    collected: "In all so far: {minutes} minutes. People: {speakers}."
    close: Close
    closed: You can close this window now.
    failed: The computer could not learn your voice this time. Your recordings are kept.
    retry: Try again
    trouble: That did not work. It is not your fault.
    details: Technical details
    no_server: The program is not answering. Start it again, then press the button.
    new_address: The program is not answering. If it has stopped, start it again and open the new address that it shows. What was saved is kept.
    no_microphone: The microphone is not available. Plug it in, allow the browser to use it, and press the button again.
    insecure: The browser does not allow the microphone at this address. Start the program with --https and open the address that it shows.
    no_script: This page needs JavaScript.

  fr:
    title: Faisons connaissance avec votre voix
    welcome: Vous allez lire quelques phrases courtes. Prenez votre temps.
    how: Appuyez sur le gros bouton, lisez à voix haute, puis appuyez de nouveau.
    alarm: Il y a des appels à l’aide, pour s’exercer. Vérifiez qu’aucune alarme n’écoute.
    resumed: "Phrases enregistrées\_: {done} sur {total}."
    start: Commencer
    progress: Phrase {number} sur {total}
    sentence: Lisez-la de votre voix habituelle.
    command: Ce n’est qu’un exercice. Dites-le comme à la maison.
    record: Enregistrer
    listening: Le micro écoute. À vous.
    stop: J’ai fini
    wait: Un instant
    next: Suivante
    back: Retour
    listen: Écouter
    again: Recommencer
    skip: Passer
    finish: Terminer
    level: Micro
    saved: Merci, c’est enregistré.
    once_more: Encore une fois, s’il vous plaît.
    earlier_kept: Votre enregistrement précédent est conservé. Le nouveau n’a pas été gardé.
    faults:
      muted: Aucun son ne vient du micro. Vérifiez qu’il est allumé et que le son n’est pas coupé.
      silent: Le son était très faible. Approchez-vous un peu du micro.
      clipped: C’était trop fort pour le micro. Reculez un peu.
      mismatch: La phrase n’a pas été bien entendue. Rien ne presse.
    thanks: Merci
    ready: L’ordinateur peut maintenant apprendre votre voix.
    learn: Apprendre ma voix
    learning: L’ordinateur apprend votre voix. Cela peut prendre une minute.
    finished: C’est terminé
    outcomes:
      better: L’ordinateur a appris votre voix. Il vous comprend mieux qu’avant.
      perhaps_better: L’ordinateur a été réglé sur votre voix. Il comprend un peu mieux ces phrases, mais c’est peut-être un hasard.
      no_gain: L’ordinateur a été réglé sur votre voix, mais il ne comprend pas mieux ces phrases qu’avant.
      untested: L’ordinateur a été réglé sur votre voix. Il y avait trop peu de phrases pour vérifier si cela aide.
      unchanged: Rien n’a changé. Ces enregistrements n’ont pas aidé l’ordinateur à mieux vous comprendre.
    errors: "Sur 100 sons, il en comprenait mal {before}. Maintenant, {after}."
    more: Enregistrer les autres phrases peut aider.
    used: "Enregistrements utilisés\_:\_{count}."
    left_out: "Enregistrements inutilisables\_:\_{count}."
    redo: Les refaire
    written: Enregistré sous {output}
    next_speaker: Personne suivante
    collected: "En tout\_: {minutes} minutes. Personnes\_: {speakers}."
    close: Fermer
    closed: Vous pouvez fermer cette fenêtre.
    failed: L’ordinateur n’a pas pu apprendre votre voix cette fois. Vos enregistrements sont conservés.
    retry: Réessayer
    trouble: Cela n’a pas marché. Vous n’y êtes pour rien.
    details: Détails techniques (en anglais)
    no_server: Le programme ne répond pas. Relancez-le, puis appuyez sur le bouton.
    new_address: Le programme ne répond pas. S’il est arrêté, relancez-le et ouvrez la nouvelle adresse qu’il affiche. Ce qui est enregistré est conservé.
    no_microphone: Le micro n’est pas disponible. Branchez-le, autorisez le navigateur à l’utiliser, puis appuyez de nouveau.
    insecure: Le navigateur n’autorise pas le micro à cette adresse. Lancez le programme avec --https et ouvrez l’adresse qu’il affiche.
    no_script: Cette page a besoin de JavaScript.

  nl:
    title: Kennismaken met uw stem
    welcome: U leest zo een paar korte zinnen voor. Neem rustig de tijd.
    how: Druk op de grote knop, lees de zin voor en druk dan nog eens.
    alarm: U oefent ook het roepen om hulp. Zorg dat er geen alarm meeluistert.
    resumed: "Opgenomen zinnen: {done} van de {total}."
    start: Beginnen
    progress: Zin {number} van {total}
    sentence: Lees de zin voor met uw gewone stem.
    command: Dit is maar een oefening. Zeg het zoals u het thuis zou zeggen.
    record: Opnemen
    listening: De microfoon luistert. Gaat uw gang.
    stop: Ik ben klaar
    wait: Een ogenblik
    next: Volgende
    back: Terug
    listen: Luisteren
    again: Opnieuw opnemen
    skip: Overslaan
    finish: Nu afronden
    level: Microfoon
    saved: Dank u, het is opgeslagen.
    once_more: Nog een keer, alstublieft.
    earlier_kept: Uw eerdere opname is nog bewaard. De nieuwe is niet opgeslagen.
    faults:
      muted: Er kwam geen geluid uit de microfoon. Kijk of hij aanstaat en niet gedempt is.
      silent: Het geluid was erg zacht. Kom wat dichter bij de microfoon.
      clipped: Dat was te hard voor de microfoon. Ga iets naar achteren.
      mismatch: De zin kwam niet goed door. Er is geen haast.
    thanks: Dank u wel
    ready: Nu kan de computer uw stem leren kennen.
    learn: Leer mijn stem
    learning: De computer leert uw stem kennen. Dat kan een minuut duren.
    finished: Helemaal klaar
    outcomes:
      better: De computer kent nu uw stem. Hij verstaat u beter dan eerst.
      perhaps_better: De computer is op uw stem afgesteld. Hij verstaat deze zinnen iets beter, maar dat kan toeval zijn.
      no_gain: De computer is op uw stem afgesteld, maar hij verstaat deze zinnen niet beter dan eerst.
      untested: De computer is op uw stem afgesteld. Er waren te weinig zinnen om na te gaan of dat helpt.
      unchanged: Er is niets veranderd. Met deze opnamen verstaat de computer u niet beter.
    errors: "Van de 100 klanken verstond hij er eerst {before} verkeerd. Nu zijn het er {after}."
    more: Het kan helpen om ook de andere zinnen op te nemen.
    used: "Gebruikte opnamen: {count}."
    left_out: "Opnamen die niet bruikbaar waren: {count}."
    redo: Die opnieuw opnemen
    written: Opgeslagen als {output}
    next_speaker: Volgende persoon
    collected: "Tot nu toe: {minutes} minuten. Personen: {speakers}."
    close: Afsluiten
    closed: U kunt dit venster nu sluiten.
    failed: Het is deze keer niet gelukt om uw stem te leren. Uw opnamen blijven bewaard.
    retry: Opnieuw proberen
    trouble: Dat is niet gelukt. Het ligt niet aan u.
    details: Technische details (in het Engels)
    no_server: Het programma antwoordt niet. Start het opnieuw en druk dan op de knop.
    new_address: Het programma antwoordt niet. Is het gestopt, start het dan opnieuw en open het nieuwe adres dat het toont. Wat is opgeslagen, blijft bewaard.
    no_microphone: De microfoon is niet beschikbaar. Sluit hem aan, geef de browser toestemming en druk nog eens op de knop.
    insecure: De browser staat de microfoon op dit adres niet toe. Start het programma met --https en open het adres dat het toont.
    no_script: Deze pagina heeft JavaScript nodig.

  es:
    title: Vamos a conocer su voz
    welcome: Va a leer en voz alta unas frases cortas. Tómese su tiempo.
    how: Pulse el botón grande, lea la frase y vuelva a pulsarlo.
    alarm: Algunas piden ayuda, solo para practicar. Compruebe que ninguna alarma esté escuchando.
    resumed: "Frases grabadas: {done} de {total}."
    start: Empezar
    progress: Frase {number} de {total}
    sentence: Léala con su voz de siempre.
    command: Es solo una práctica. Dígalo como lo diría en casa.
    record: Grabar
    listening: El micrófono escucha. Adelante.
    stop: Ya lo he dicho
    wait: Un momento
    next: Siguiente
    back: Atrás
    listen: Escuchar
    again: Grabar de nuevo
    skip: Saltar
    finish: Terminar ya
    level: Micrófono
    saved: Gracias, ya está guardada.
    once_more: Otra vez, por favor.
    earlier_kept: Su grabación anterior sigue guardada. La nueva no se ha guardado.
    faults:
      muted: No llega ningún sonido del micrófono. Compruebe que está encendido y que no está silenciado.
      silent: Se ha oído muy bajo. Acérquese un poco al micrófono.
      clipped: Ha sonado demasiado fuerte. Aléjese un poco del micrófono.
      mismatch: La frase no se ha entendido bien. No hay prisa.
    thanks: Gracias
    ready: Ahora el equipo puede aprender su voz.
    learn: Aprender mi voz
    learning: El equipo está aprendiendo su voz. Puede tardar un minuto.
    finished: Todo listo
    outcomes:
      better: El equipo ha aprendido su voz. Ahora le entiende mejor.
      perhaps_better: El equipo se ha ajustado a su voz. Entiende un poco mejor estas frases, pero puede ser casualidad.
      no_gain: El equipo se ha ajustado a su voz, pero no entiende estas frases mejor que antes.
      untested: El equipo se ha ajustado a su voz. Había muy pocas frases para comprobar si eso ayuda.
      unchanged: No ha cambiado nada. Estas grabaciones no han ayudado al equipo a entenderle mejor.
    errors: "De cada 100 sonidos, antes entendía mal {before}. Ahora, {after}."
    more: Grabar las demás frases puede ayudar.
    used: "Grabaciones usadas: {count}."
    left_out: "Grabaciones que no se han podido usar: {count}."
    redo: Grabarlas de nuevo
    written: Guardado como {output}
    next_speaker: Siguiente persona
    collected: "En total: {minutes} minutos. Personas: {speakers}."
    close: Cerrar
    closed: Ya puede cerrar esta ventana.
    failed: Esta vez el equipo no ha podido aprender su voz. Sus grabaciones se conservan.
    retry: Intentar de nuevo
    trouble: No ha funcionado. No es culpa suya.
    details: Detalles técnicos (en inglés)
    no_server: El programa no responde. Inícielo de nuevo y pulse el botón.
    new_address: El programa no responde. Si se ha detenido, inícielo de nuevo y abra la nueva dirección que muestra. Lo guardado se conserva.
    no_microphone: El micrófono no está disponible. Conéctelo, dé permiso al navegador y vuelva a pulsar el botón.
    insecure: El navegador no permite el micrófono en esta dirección. Inicie el programa con --https y abra la dirección que muestra.
    no_script: Esta página necesita JavaScript.
