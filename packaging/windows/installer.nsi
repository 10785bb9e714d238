; A per-user installer. build.py defines VERSION, STAGE, ICON, KILOBYTES and OUTPUT.
Unicode true
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
SetCompressorDictSize 32

!include LogicLib.nsh
!include MUI2.nsh
!include WinMessages.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Appraise"
!define CLASSES "Software\Classes"
!define RUNTIME "$INSTDIR\appraise-runtime"

Name "Appraise"
OutFile "${OUTPUT}"
BrandingText "Appraise ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\Appraise"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_DIRECTORYPAGE_TEXT_TOP "Appraise will be installed for you alone, so no administrator is needed. An earlier version in this folder is replaced. Your reviews and backups are kept."
!define MUI_FINISHPAGE_RUN "$INSTDIR\Appraise.exe"
!define MUI_FINISHPAGE_RUN_TEXT "Open Appraise"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Appraise will be removed. Your reviews and their backups will be kept."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A library that is loaded cannot be opened for writing.
!macro RequireClosed
  ${DoWhile} ${FileExists} "${RUNTIME}\python311.dll"
    ClearErrors
    FileOpen $0 "${RUNTIME}\python311.dll" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Appraise is open. Close it, then choose Retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro EditPath action
  nsExec::Exec '"${RUNTIME}\python.exe" "${RUNTIME}\edit_path.py" ${action} "$INSTDIR\bin"'
  Pop $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

!macro AnnounceFileTypes
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  !insertmacro RequireClosed
  SetDetailsPrint textonly
  RMDir /r "${RUNTIME}"
  SetOutPath "$INSTDIR"
  File /r "${STAGE}/*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"

  SetOutPath "$DOCUMENTS" ; The shortcut's working folder.
  CreateShortcut "$SMPROGRAMS\Appraise.lnk" "$INSTDIR\Appraise.exe"
  WriteRegStr HKCU "${CLASSES}\.appraise" "" "Appraise.Review"
  WriteRegStr HKCU "${CLASSES}\Appraise.Review" "" "Appraise review"
  WriteRegStr HKCU "${CLASSES}\Appraise.Review\DefaultIcon" "" '"$INSTDIR\Appraise.exe",0'
  WriteRegStr HKCU "${CLASSES}\Appraise.Review\shell\open\command" "" '"$INSTDIR\Appraise.exe" "%1"'
  !insertmacro AnnounceFileTypes
  !insertmacro EditPath add

  WriteRegStr HKCU "${ENTRY}" DisplayName "Appraise"
  WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" DisplayIcon "$INSTDIR\Appraise.exe"
  WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\Uninstall.exe"'
  WriteRegDWORD HKCU "${ENTRY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${ENTRY}" NoModify 1
  WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
SectionEnd

; Only what was installed goes. Someone may have saved a review in this very folder.
Section Uninstall
  !insertmacro RequireClosed
  SetDetailsPrint textonly
  !insertmacro EditPath remove
  RMDir /r "${RUNTIME}"
  Delete "$INSTDIR\bin\appraise.exe"
  Delete "$INSTDIR\Appraise.exe"
  Delete "$INSTDIR\Appraise licences.txt"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR\bin"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Appraise.lnk"
  DeleteRegKey HKCU "${CLASSES}\.appraise"
  DeleteRegKey HKCU "${CLASSES}\Appraise.Review"
  DeleteRegKey HKCU "${ENTRY}"
  !insertmacro AnnounceFileTypes
SectionEnd
